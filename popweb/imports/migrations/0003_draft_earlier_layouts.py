from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('imports', '0002_draft_batch'),
    ]

    operations = [
        migrations.AddField(
            model_name='draft',
            name='earlier_layouts',
            field=models.JSONField(default=list),
        ),
    ]
